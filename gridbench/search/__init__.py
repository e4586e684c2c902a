"""What every algorithm stands on."""
