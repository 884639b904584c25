"""The model holds checked contracts as frozen, typed values. It is all that an emitter sees."""
