"""Units that age while standing by, and the service period that suits them."""
