from .comparison import compare as compare
from .nested import likelihood_ratio as likelihood_ratio
