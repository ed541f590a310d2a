site_name: vcsn-rs
site_description: Exact weighted automata for Python
theme:
  name: material
  font: false
nav:
  - Start: index.md
  - Syntax: syntax.md
  - Algorithms: algorithms.md
  - Reduction: reduction.md
  - Minimization: minimization.md
  - Transducers: transducers.md
  - Grammars: tutorials/grammars.md
  - Matrices and learning: matrices.md
  - Probabilistic models: probabilities.md
  - Notebooks and pictures: notebooks.md
  - Formats: formats.md
  - Walnut and the command line: walnut.md
  - Regular sequences and proofs: sequences.md
  - Limits: limits.md
  - Many machines: many-machines.md
  - Benchmarks: benchmarks.md
  - Coming from Vcsn: from-vcsn.md
  - Reference: reference.md
  - Architecture: architecture.md
markdown_extensions:
  - pymdownx.superfences
  - tables
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [python]
          options:
            filters: ["!^_"]
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
