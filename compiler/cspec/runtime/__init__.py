"""What every generated package shares. Private: import from the package itself."""
