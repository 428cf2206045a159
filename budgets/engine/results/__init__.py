"""What a calculation reports."""
