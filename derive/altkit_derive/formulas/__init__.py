"""How a formula is checked or typeset."""
