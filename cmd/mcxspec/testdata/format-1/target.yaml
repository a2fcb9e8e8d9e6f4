# What mcxspec tests. "mcxspec doctor --target FILE" finds what is wrong here, and docs/target.md explains each key.
# A line such as "#key: value" is optional: remove its # to use it. File names are relative to this folder.
format: 1

# For the reports.
#product: {vendor: Acme, name: CMS, version: "1.0"}

# The edition of the TS 24.484 schemas: 18.1.0, 18.1.0+cr0252 or 19.6.0. If unset, a served document may fit any.
#edition: 18.1.0+cr0252

# How many scenarios run at once. Use 1 for a server that keeps its state by the client's IP address.
#parallel: 8

# The configuration management server.
cms:
  xcap_root: "https://cms.example.com/xcap"
  # udp:, tcp: or tls:, then host:port. Without it, the SIP scenarios are skipped.
  sip: "udp:cms.example.com:5060"
  #sip_transports: [udp, tcp]

  # The Request-URIs of SUBSCRIBE: for MCS servers, and for clients (the subscription proxy). If unset, they are guessed.
  #psi: sip:{organisation}@cms.example.com
  #proxy_psi: sip:subscription-proxy@cms.example.com
  # These two turn on the scenarios of TS 24.484 6.3.13.3.2.3 and 6.3.13.2.2 a.
  #xcap_root_psi: sip:xcap-root@cms.example.com
  #direct_psi: sip:direct@cms.example.com

  # Where the server checks who is asking. Scenarios about a check that is off are skipped.
  authorization:
    http: true
    subscribe: true
    publish: true

  # Only the usages named here are tested. read and write take anyone, users, owner, admin and server.
  # mcxspec writes only where write is set. It saves each document first, and puts it back.
  # With provisioned: false it creates and removes the documents; with deletable: true it deletes yours and creates them again.
  usages:
    mcptt-service-config:
      read: [users, admin, server]
      #path: org.3gpp.mcptt.service-config/global/{organisation}/service-config.xml
      #media_type: application/vnd.3gpp.mcptt-service-config+xml
      #write: [admin]
      #provisioned: true
      #deletable: false
    mcptt-user-profile:
      read: [owner, admin, server]
      #path: org.3gpp.mcptt.user-profile/users/{user}/mcptt-user-profile-1.xml
      #media_type: application/vnd.3gpp.mcptt-user-profile+xml
      #write: [admin]
      #provisioned: true
      #deletable: false
    #mcptt-ue-config: {read: [owner, admin]}
    #mcptt-ue-init-config: {read: [owner, admin]}
    #resource-lists: {read: [owner, admin]}
    #mcvideo-service-config: {read: [users, admin, server]}
    #mcvideo-user-profile: {read: [owner, admin, server]}
    #mcvideo-ue-config: {read: [owner, admin]}
    #mcdata-service-config: {read: [users, admin, server]}
    #mcdata-user-profile: {read: [owner, admin, server]}

# The group management server (docs/gms.md). It also takes authorization and usages, as the CMS does.
#gms:
  #xcap_root: https://gms.example.com/xcap
  #sip: udp:gms.example.com:5060
  # Lets runs create groups with such IDs, and remove them again. Nearly every scenario needs it.
  #group_id: sip:{unique}@example.com
  # Its identity for accessing documents, and that of its subscription proxy. If unset, they are guessed.
  #psi: sip:gms.example.com
  #proxy_psi: sip:subscription-proxy@gms.example.com
  # For a server that knows only the older name.
  #gmop_media_type: application/g.3gpp.GMOP+xml

# The GMS of a partner provider, which mcxspec plays (docs/gms-partner.md). Put its id on your authorised GMS list.
#partner:
  #id: sip:gms.partner.example.net
  # The groups that your server routes to it, where it listens, and the addresses that your server knows it by.
  #group_id: sip:{unique}@partner.example.net
  #xcap_listen: 0.0.0.0:8090
  #sip_listen: 0.0.0.0:5090
  #xcap_root: http://192.0.2.10:8090/xcap
  #sip: 192.0.2.10:5090

# The MCPTT server, for service authorisation (docs/mcptt.md).
#mcptt:
  #sip: udp:mcptt.example.com:5060
  # Its public service identity, and the Request-URI of a PUBLISH: user or psi. If unset, they are guessed.
  #psi: sip:mcptt@mcptt.example.com
  #publish_to: user
  # Prints the MCPTT ID that is bound to a public user identity.
  #binding: {command: [./lab, binding, "{sip_uri}"]}

# Encrypted and signed signalling (docs/protection.md). Your servers must load the keys that provisioning.md lists.
#protection:
  #kms_secrets_file: kms-secrets.yaml
  # The URI under which each server holds its keys. After a change, run "mcxspec init" again.
  #servers: {cms: "sip:cms.example.com", gms: "sip:gms.example.com", mcptt: "sip:mcptt.example.com"}
  # Servers differ in these, and doctor finds the values: derived or direct; uids or uris; content or uris.
  #xml_keys: derived
  #mikey_layout: uids
  #resource_list: content

# Who the simulated actors are. Your server must know them all, except the unlisted server.
# After a change, run "mcxspec init" again to refresh provisioning.md and the samples.
identities:
  admin: sip:admin@example.com
  # An MCS server on the list of authorised servers, and one that is not.
  server: sip:mcptt-server@example.com
  unlisted_server: sip:stranger@example.net
  # At least two. More users let more scenarios run at once; {n} counts from 1.
  users:
    - id: sip:user{n}@example.com
      count: 2
      ue: ue{n}
      # The public user identity, if that is not the MCPTT ID.
      #sip_uri: sip:phone{n}@ims.example.com
      #organisation: org1
  organisations:
    - {id: org1, domain: example.com}

# mcxspec signs the access tokens. Have your server trust jwks.json, the public half of this key.
tokens:
  key_file: "signing-key.pem"
  #issuer: https://idms.example.com
  #audience: mcxspec
  #client_id: mcxspec
  #claims: {tenant: acme}
  # If the server cannot trust that key, take its own tokens (docs/tokens.md): from a command as here, from
  # {env: NAME} or {static: TOKEN}, or by {oidc: {password_env: NAME}}. An identity's own token key takes the same.
  #default: {command: [./lab, token, "{id}"]}
  # The identity server for such logins.
  #oidc: {issuer: "https://idms.example.com", client_id: mcxspec}
  # Such tokens are no JWTs.
  #opaque: true

# For a certificate that the system does not trust, or that holds another name.
#tls:
  #ca_file: ca.pem
  #server_name: cms.example.com
  # A client certificate, for a server that demands one.
  #certificate_file: client.pem
  #key_file: client-key.pem

# The SIP side of mcxspec. NOTIFYs come back to it, so behind NAT or a firewall fix the port and advertise the outer address.
#core:
  #listen: 0.0.0.0:5070
  #advertise: 192.0.2.10:5070
  # simulated (the default): through a proxy of our own. none: straight to the server. external: through the core below.
  #mode: external
  #address: udp:pcscf.example.com:5060
  #register: true
  #digest: {password_env: SIP_PASSWORD}

# Programs of yours, run in this folder with no shell (docs/writes.md).
#hooks:
  #set_up: [./lab, start]
  #clean_up: [./lab, stop]
  # Changes a document that has no write, so that change notifications can be tested. "prompt: true" asks you instead.
  #change:
    #command: [./lab, set, "{path}", "{marker_node}", "{marker}"]
    #undo: [./lab, reset, "{path}"]

# Keep notify and quiet above five seconds, for which a server may hold back a NOTIFY.
#timeouts:
  #connect: 3s
  #http: 10s
  #sip: 16s
  #notify: 15s
  #quiet: 7s
  #settle: 2s
  #command: 30s
  #change: 5s
  #prompt: 5m

# Where documents are saved before they are changed.
#backup_dir: target.yaml.backups
