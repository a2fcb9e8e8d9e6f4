# Steps for the validation constraints of a document.
format: 1
sequences:
  # A read-only server refuses every PUT, and so would pass every constraint.
  store-sample:
    steps:
      - {writer: put, says: a valid document, control: accepted}

  accept:
    parameters: [requirement]
    optional: {set: ~, remove: ~, append: ~, replace: ~, ignorable: ~}
    steps:
      - writer: put
        set: $set
        remove: $remove
        append: $append
        replace: $replace
        ignorable: $ignorable
        expect: {requirement: $requirement, outcome: accepted}

  # For a rule that names 409, <constraint-failure> and a phrase.
  refuse:
    parameters: [requirement, phrase]
    optional: {set: ~, remove: ~, duplicate: ~, or: ~, phrase-requirement: 24.484/8.4.2.6/phrase}
    steps:
      - writer: put
        set: $set
        remove: $remove
        duplicate: $duplicate
        expect:
          - {requirement: $requirement, status: 409, xcap-error: constraint-failure, or: $or}
          - {requirement: $phrase-requirement, when: {xcap-error: constraint-failure}, phrase: $phrase}

  # The same, for a defect that breaks the schema as well.
  refuse-by-rule-or-schema:
    parameters: [requirement, phrase]
    optional: {set: ~, duplicate: ~}
    steps:
      - use: refuse
        with:
          requirement: $requirement
          phrase: $phrase
          set: $set
          duplicate: $duplicate
          or:
            status: 409
            xcap-error: schema-validation-error
            verdict: warn
            because: the clause names <constraint-failure>, but RFC 4825 8.2.5 checks the schema first

  # For a rule whose phrase is not known.
  refuse-with-any-phrase:
    parameters: [requirement]
    optional: {set: ~, append: ~}
    steps:
      - writer: put
        set: $set
        append: $append
        expect: {requirement: $requirement, status: 409, xcap-error: constraint-failure}

  # For a rule that names no answer.
  refuse-with-409:
    parameters: [requirement]
    optional: {set: ~, remove: ~, append: ~, replace: ~}
    steps:
      - writer: put
        set: $set
        remove: $remove
        append: $append
        replace: $replace
        expect: {requirement: $requirement, status: 409}
