"""From what a user wrote to checked values in SI."""
