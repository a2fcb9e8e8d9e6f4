# The poc-settings package, as far as TS 24.379 7.3 uses it: for PUBLISH alone.
format: 1
requirements:
  - id: rfc4354/5.14/format
    level: must
    text: The server takes an application/poc-settings+xml document with all four kinds of setting.
  - id: rfc4354/6.1/extensions
    level: must
    text: Elements and attributes of unknown namespaces in the settings are ignored.
  - id: rfc4354/5.6/notifier
    level: must
    text: A notifier authenticates and authorises each subscriber to the settings, and notifies in a type that it accepts.
    exclusion: no-duty
    excluded: TS 24.379 7.3 has no subscription to the settings.
