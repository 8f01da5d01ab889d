"""From text to values: options, YAML, tables and test reports."""
