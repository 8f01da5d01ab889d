"""What only the command line needs: options, help, progress and the delivery of a result."""
