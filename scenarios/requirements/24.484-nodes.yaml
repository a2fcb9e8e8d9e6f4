# TS 24.484 6.3.6 to 6.3.12: elements, attributes and namespace bindings.
format: 1
requirements:
  - id: 24.484/6.3.6.3/create-element
    level: must
    text: A PUT of an element that is not there adds it to the document.
  - id: 24.484/6.3.6.3/replace-element
    level: must
    text: A PUT of an element that is there replaces it.
  - id: 24.484/6.3.7.3/delete-element
    level: must
    text: A DELETE of an element removes it, and nothing else.
  - id: 24.484/6.3.8.3/fetch-element
    level: must
    text: A CMC and an MCS server can fetch an element with GET.
    reading: &both-fetch The server's procedure names only the CMC, but the clause gives the MCS server a procedure that relies on it.
  - id: 24.484/6.3.9.3/create-attribute
    level: must
    text: A PUT of an attribute that is not there adds it to its element.
  - id: 24.484/6.3.9.3/replace-attribute
    level: must
    text: A PUT of an attribute that is there changes its value.
  - id: 24.484/6.3.10.3/delete-attribute
    level: must
    text: A DELETE of an attribute removes it, and nothing else.
  - id: 24.484/6.3.11.3/fetch-attribute
    level: must
    text: A CMC and an MCS server can fetch an attribute with GET.
    reading: *both-fetch
  - id: 24.484/6.3.12.3/fetch-bindings
    level: must
    text: A CMC and an MCS server can fetch the namespace bindings of an element with GET.
    reading: *both-fetch
