"""ulab's numpy is a small part of the real one."""

import numpy as numpy
