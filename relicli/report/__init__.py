"""From a result to text, a page or a picture. Nothing here knows a command by name."""
