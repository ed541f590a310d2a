"""Everything that needs numpy, which `import vcsn` does not load."""
