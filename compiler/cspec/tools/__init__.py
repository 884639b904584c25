"""The tools that people run. They use the compiler and the runtime, and hold no rule."""
