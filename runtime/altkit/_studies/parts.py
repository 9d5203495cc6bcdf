"""Until the simulator has moved."""

from .keys import number as number
