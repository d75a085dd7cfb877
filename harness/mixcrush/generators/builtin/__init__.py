"""The generators that mixcrush runs natively: MIXMAX, and the classics that people really run."""
