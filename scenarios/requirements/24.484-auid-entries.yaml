# Entries of a resource list that name an application usage in place of a document.
format: 1
requirements:
  - id: 24.484/6.3.13.3.2.2/auid-entry
    level: must
    text: For an entry with an "auid" parameter, NOTIFYs give the XCAP URI of the document of that usage.
    reading: >-
      The text gives the parameter no syntax. We send the relative URI ";auid=" and the AUID. A server that refuses it or reports
      nothing only warns; one that reports something other than a document of the usage fails.
  - id: 24.484/6.3.13.3.2.2/auid-entry-on-refresh
    level: must
    text: For an entry with an "auid" parameter in a re-SUBSCRIBE, NOTIFYs give the XCAP URI of the document of that usage.
    reading: As for the initial SUBSCRIBE.
