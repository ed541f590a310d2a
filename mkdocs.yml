site_name: vcsn-rs
site_description: Exact weighted automata for Python
theme:
  name: material
  font: false
  features: [navigation.sections]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}
nav:
  - Start: index.md
  - Concepts: concepts.md
  - Tutorials:
      - tutorials/first-course.md
      - tutorials/reduce-and-prove.md
      - tutorials/walnut.md
      - tutorials/probabilistic-models.md
      - Grammars: tutorials/grammars.md
      - Exact lumping: tutorials/lumping.md
  - Topics:
      - syntax.md
      - What works on what: algorithms.md
      - reduction.md
      - minimization.md
      - transducers.md
      - matrices.md
      - probabilities.md
      - sequences.md
      - walnut.md
      - formats.md
      - notebooks.md
      - command-line.md
      - Limits: limits.md
      - many-machines.md
      - from-vcsn.md
  - Reference:
      - reference/contexts.md
      - reference/expressions.md
      - reference/files.md
      - reference/small.md
      - reference/comparing.md
      - reference/words.md
      - reference/operations.md
      - reference/forms.md
      - reference/properties.md
      - reference/transducers.md
      - reference/matrices.md
      - reference/sequences.md
      - reference/values.md
      - reference/errors.md
  - Project:
      - benchmarks.md
      - bibliography.md
      - architecture.md
extra_css: [style.css]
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
            extensions: [scripts/fence_examples.py]
            filters: ["!^_"]
            inherited_members: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false
