"""What the lab does about bad news, and how it checks itself and its providers."""
