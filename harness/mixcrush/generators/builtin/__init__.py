"""The generators that mixcrush runs natively: MIXMAX, MT19937 and RANDU."""
