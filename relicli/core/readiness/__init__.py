"""The chance that a system is up, gets ready and completes its mission."""
