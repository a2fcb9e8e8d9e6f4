# TS 24.481: creating a group document, and finding it by its group ID.
format: 1
requirements:
  - id: 24.481/6.3.2.3/create
    level: must
    text: A PUT of a group document to the sender's own tree creates the group.
  - id: 24.481/A.2.3/by-group-id
    level: must
    text: A group document is also served at global/byGroupID, under its group ID and as it stands in the users tree.
  - id: 24.481/A.2.3/no-other-group
    level: must
    text: No group is served under a group ID that was never created, or whose document was deleted.
    reading: 404 and 410 pass, and so does 403, which hides whether the group exists.
