"""What `start.py` runs inside the environment."""
