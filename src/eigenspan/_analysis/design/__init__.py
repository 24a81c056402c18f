"""From frequencies to decisions: screening, sensitivities and tuning."""
