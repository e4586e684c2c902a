"""From YAML to a checked plan, and users' Python files."""
