# XCAP: elements, attributes and namespace bindings.
format: 1
requirements:
  - id: rfc4825/6/encoded-separator
    level: should
    text: A separator written as %7E%7E is taken for ~~.
  - id: rfc4825/6.3/steps
    level: must
    text: A step selects an element by its name, by * or by its position.
  - id: rfc4825/6.3/predicates
    level: must
    text: A step selects an element by an attribute's value, in either kind of quotes and in UTF-8, after any position is applied.
  - id: rfc4825/6.3/no-declarations
    level: must
    text: A namespace declaration is no attribute, so a selector never matches one.
  - id: rfc4825/6.4/prefixes
    level: must
    text: A prefix in a selector stands for the namespace that the query binds it to, whatever the document calls it.
  - id: rfc4825/6.4/other-schemes
    level: must
    text: XPointer schemes other than xmlns() in the query are ignored.
  - id: rfc4825/8/unknown-selector
    level: must
    text: A selector with an extension that the server does not know gets 404.
  - id: rfc4825/8/unbound-prefix
    level: must
    text: A selector with a prefix that the query does not bind gets 400.
  - id: rfc4825/8/first-separator
    level: must
    text: Only the first ~~ splits a URI.
  - id: rfc4825/8.2/bindings-read-only
    level: must
    text: A PUT or DELETE of namespace bindings gets 405, with GET in Allow.
  - id: rfc4825/8.2/node-report
    level: should
    text: The 409 for a node that cannot be read, placed or deleted reports the error element that the RFC gives for the cause.
  - id: rfc4825/8.2.1/no-parent
    level: must
    text: A PUT of a node gets 409 if its document or parent is missing, or the parent is ambiguous.
    reading: &forbidden 403 is not judged, since authorisation comes first.
  - id: rfc4825/8.2.2/fragment
    level: must
    text: A PUT of an element gets 409 unless its body is exactly one well-balanced element.
  - id: rfc4825/8.2.2/att-value
    level: must
    text: A PUT of an attribute gets 409 unless its body is an XML attribute value in quotes.
  - id: rfc4825/8.2.2/node-encoding
    level: must
    text: A PUT of an element or attribute that is not in UTF-8 gets 409.
  - id: rfc4825/8.2.2/node-type
    level: must
    text: A PUT gets 415 unless an element comes as application/xcap-el+xml and an attribute as application/xcap-att+xml.
  - id: rfc4825/8.2.3/insert-last
    level: must
    text: A new element without namesakes or a position goes after all else in its parent, comments too.
    reading: &verbatim Tested only on a server that keeps the comments of a document, since one that rebuilds it from a database has no text to preserve.
  - id: rfc4825/8.2.3/insert-after-namesakes
    level: must
    text: A new element without a position goes directly after the last sibling of its name.
    reading: It is tested also on a server that drops comments.
  - id: rfc4825/8.2.3/insert-at-position
    level: must
    text: A new element with a position goes to the earliest place that gives it that position.
  - id: rfc4825/8.2.3/surroundings
    level: must
    text: An insertion keeps the comments and whitespace around it, and adds none.
    reading: *verbatim
  - id: rfc4825/8.2.3/declarations-kept
    level: must
    text: An element is stored with the namespace declarations that it came with, needed or not.
    reading: *verbatim
  - id: rfc4825/8.2.3/cannot-insert
    level: must
    text: A PUT of a node gets 409 if its URI would not then select what was sent.
  - id: rfc4825/8.2.4/replace-in-place
    level: must
    text: A replaced element keeps its place, and nothing of its old content.
    reading: It is tested also on a server that drops comments.
  - id: rfc4825/8.2.6/node-always-exists
    level: must
    text: A PUT of a node with an If-None-Match of * gets 412, even if it would create the node.
  - id: rfc4825/8.2.7/node-status
    level: must
    text: A PUT of a node gets 201 if it creates the node, and not if it replaces it.
  - id: rfc4825/8.3/no-match
    level: must
    text: A GET of a node gets 404 if the document is missing, or the selector matches no node or several.
    reading: *forbidden
  - id: rfc4825/8.3/node-media-type
    level: must
    text: An element is served as application/xcap-el+xml, an attribute as application/xcap-att+xml, and bindings as application/xcap-ns+xml.
  - id: rfc4825/8.3/no-added-declarations
    level: must
    text: An element is served without the namespace declarations of its ancestors.
  - id: rfc4825/8.3/attribute-quoted
    level: must
    text: An attribute is served as an XML attribute value, with its quotes.
    reading: Section 8.3 says only the value; 7.9 and the media type's definition add the quotes.
  - id: rfc4825/8.4/no-match
    level: must
    text: A DELETE of a node gets 404 if the document is missing, or the selector matches no node or several.
    reading: *forbidden
  - id: rfc4825/8.4/cannot-delete
    level: must
    text: A DELETE gets 409 if its URI would then select another element.
  - id: rfc4825/8.4/whitespace-kept
    level: must
    text: A DELETE of an element leaves the whitespace on both sides of it.
    reading: *verbatim
  - id: rfc4825/8.4/result-valid
    level: must
    text: A DELETE of a node gets 409 if the document would then break its schema.
  - id: rfc4825/8.4/delete-etag
    level: must
    text: A successful DELETE of a node is answered with an ETag.
  - id: rfc4825/8.5/shared-etag
    level: must
    text: All the nodes of a document have the document's ETag.
  - id: rfc4825/10/bindings
    level: must
    text: Namespace bindings are served as an empty element of the same name that declares all that are in scope, with the document's prefixes.
  - id: rfc4825/11.1/field-prefixes
    level: must
    text: The field of an <exists> has a query that binds any prefixes in it.
