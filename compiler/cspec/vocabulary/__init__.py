"""Lists what the language knows: its keys, its units and its reserved words."""
