"""The application around a sketch. `import chaoslib` loads none of it."""
