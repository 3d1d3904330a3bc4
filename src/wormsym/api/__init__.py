"""What `import wormsym as ws` offers. Users' objects become our own types here, and only here."""
