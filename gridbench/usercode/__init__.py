"""Loading users' Python, and knowing when it has changed."""
