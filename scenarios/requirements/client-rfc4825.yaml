format: 1
requirements:
  - id: rfc4825/6/client-escapes
    of: client
    level: must
    text: A client percent-encodes the characters that a URI cannot hold, such as brackets and quotes (also 6.2 and 6.3).
  - id: rfc4825/6.2/client-tree
    of: client
    level: must
    text: The step after the AUID is users or global.
    reading: "If the server takes another path, it warns: that may be the server's own."
  - id: rfc4825/6.4/client-prefixes
    of: client
    level: must
    text: The query binds each prefix of the node selector (7.4 to 7.10).
  - id: rfc4825/7/client-valid
    of: client
    level: should
    text: A client writes only documents that keep the schema and the constraints of their usage.
    reading: Any edition passes. The result of writing a node is not judged.
  - id: rfc4825/7/client-selects-one
    of: client
    level: must
    text: A node selector selects one node, and after a PUT or DELETE selects what was written, or nothing.
    exclusion: not-observable
    excluded: That depends on the stored document, which a client may have seen in an older version.
  - id: rfc4825/7.1/client-media-type
    of: client
    level: must
    text: A PUT has the media type of its usage, or of an element or attribute (also 7.4 and 7.7).
    reading: The spelling application/org.3gpp of TS 24.484 A.2.3 warns.
  - id: rfc4825/7.4/client-body
    of: client
    level: must
    text: The body of a PUT is a well-formed document, one element, or a quoted attribute value, in UTF-8 (also 7.1 and 7.7).
  - id: rfc4825/7.10/client-bindings
    of: client
    level: must
    text: A client does not write or delete namespace bindings.
