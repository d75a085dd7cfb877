"""Which tests there are, with which parameters, and how TestU01 is found and called."""
