# TS 24.481: creating a group document, and finding it by its group ID.
format: 1
requirements:
  - id: 24.481/6.3.2.3/create
    level: must
    text: A PUT of a group document to the sender's own tree creates the group.
