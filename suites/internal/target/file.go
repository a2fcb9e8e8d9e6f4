// Package target reads the file that describes the servers under test.
package target

import (
	"time"

	"github.com/mcxspec/mcxspec/internal/yamlfile"
)

// format is the newest version of the target file format.
const format = 1

// File is the target file as written.
type File struct {
	Format     int             `key:"format,required" min:"1" doc:"The version of this file format: 1."`
	Product    Product         `key:"product" doc:"What is tested, for the reports."`
	Reference  *Reference      `key:"reference" doc:"Written by 'mcxspec serve': the reports then say that no real product was tested."`
	Edition    string          `key:"edition" enum:"18.1.0|18.1.0+cr0252|19.6.0" doc:"The edition of the service configuration schema. The default is 18.1.0+cr0252."`
	Parallel   int             `key:"parallel" min:"1" doc:"How many scenarios may run at once; 1 is a serial run. The default is 8."`
	Rate       int             `key:"rate" min:"1" doc:"The most HTTP requests a second that a server gets, and the most SIP requests. The default is no limit."`
	CMS        *ServerKeys     `key:"cms" doc:"The configuration management server."`
	GMS        *GMSKeys        `key:"gms" doc:"The group management server."`
	MCPTT      *MCPTTKeys      `key:"mcptt" doc:"The MCPTT server."`
	Partner    *PartnerKeys    `key:"partner" doc:"The simulated GMS of a partner provider. Without it, the scenarios that need one are skipped."`
	Protection *ProtectionKeys `key:"protection" doc:"The keys for identity hiding. Without them, those scenarios are skipped."`
	TLS        TLSKeys         `key:"tls" doc:"How the servers' certificates are checked."`
	HTTP       HTTPKeys        `key:"http" doc:"Passwords for XCAP, and an HTTP proxy."`
	Tokens     TokenKeys       `key:"tokens" doc:"How access tokens are minted."`
	Identities Identities      `key:"identities" doc:"Who the simulated actors are."`
	Core       Core            `key:"core" doc:"The SIP core between the actors and the servers."`
	Hooks      Hooks           `key:"hooks" doc:"Commands that change documents, set up and clean up."`
	Timeouts   Timeouts        `key:"timeouts" doc:"How long the harness waits."`
	BackupDir  string          `key:"backup_dir" doc:"Where documents are saved before they are changed. The default is the target file's name plus .backups."`
}

// Product names what is tested.
type Product struct {
	Vendor  string `key:"vendor" doc:"Who makes it."`
	Name    string `key:"name" doc:"What it is called."`
	Version string `key:"version" doc:"Its version or build."`
}

// Reference marks a target as the built-in servers.
type Reference struct {
	Faults     []string `key:"faults" doc:"The faults that the reference servers were started with."`
	Variations []string `key:"variations" doc:"The legal variations that the reference servers were started with."`
}

// ServerKeys describe one server under test.
type ServerKeys struct {
	Pos           yamlfile.Pos
	XCAPRoot      string                    `key:"xcap_root" doc:"The XCAP root URI, http or https."`
	SIP           string                    `key:"sip" doc:"Where it takes SIP, such as udp:cms.example.com:5060. Without it, SIP scenarios are skipped."`
	SIPTransports []string                  `key:"sip_transports" enum:"udp|tcp|tls" doc:"The transports that it takes on that port. The default is udp and tcp, or tls alone."`
	SIPListen     string                    `key:"sip_listen" doc:"The local host:port or :port from which we speak SIP to it. The default is core.listen, on the address that leads to this server."`
	SIPAdvertise  string                    `key:"sip_advertise" doc:"The host or host:port under which it reaches sip_listen."`
	PSI           string                    `key:"psi" doc:"Its public service identity for MCS servers; {organisation} is filled in. The default is sip:{organisation}@, or for a GMS sip:gms@, and the SIP host."`
	ProxyPSI      string                    `key:"proxy_psi" doc:"The public service identity of its subscription proxy. The default is sip:subscription-proxy@ and the SIP host."`
	XCAPRootPSI   string                    `key:"xcap_root_psi" doc:"The Request-URI that stands for the XCAP root URI (TS 24.484 6.3.13.3.2.3). Without it, that procedure is skipped."`
	DirectPSI     string                    `key:"direct_psi" doc:"The Request-URI of a client's direct SUBSCRIBE (TS 24.484 6.3.13.2.2 a). Without it, that is skipped."`
	Authorization Authorization             `key:"authorization" doc:"Where it checks who is asking. Scenarios about a check that is off are skipped."`
	Usages        yamlfile.Pairs[UsageKeys] `key:"usages" doc:"Its application usages, by name. The default for a CMS is mcptt-service-config and mcptt-user-profile, read-only; for a GMS it is mcptt-group."`
}

// Authorization says where a server checks identities.
type Authorization struct {
	HTTP      *bool `key:"http" doc:"On XCAP requests. The default is true."`
	Subscribe *bool `key:"subscribe" doc:"On SUBSCRIBE. The default is true."`
	Publish   *bool `key:"publish" doc:"On PUBLISH. The default is true."`
}

// UsageKeys describe one application usage of a server.
type UsageKeys struct {
	Path         string      `key:"path" doc:"The document's path below the XCAP root, AUID included; {user}, {ue} and {organisation} are filled in, and for a group {unique}."`
	MediaType    string      `key:"media_type" doc:"Its media type, if that is not the registered one."`
	Read         []string    `key:"read" enum:"anyone|users|owner|admin|server" doc:"Who may read it. Nobody else may."`
	Write        []string    `key:"write" enum:"anyone|users|owner|admin|server" doc:"Who may write it. Nobody else may. Without this key the harness never writes to it."`
	Provisioned  *bool       `key:"provisioned" doc:"The documents exist before the run. If not, the harness creates and removes them. The default is true unless write is set."`
	Change       *ChangeHook `key:"change" doc:"Causes a change of such a document, in place of a PUT or hooks.change."`
	Deletable    *bool       `key:"deletable" doc:"A writer may delete a document and create it again. If not, the scenarios that do so are skipped. The default is true."`
	OwnUsageKeys `key:",inline"`
}

// Identities are the actors' names.
type Identities struct {
	Admin          Identity       `key:"admin" doc:"The administrator."`
	Server         Identity       `key:"server" doc:"An MCS server on the authorised server list."`
	UnlistedServer Identity       `key:"unlisted_server" doc:"A server that is not on the list."`
	Users          []Identity     `key:"users" doc:"Two or more users. With more, more scenarios run at once."`
	Organisations  []Organisation `key:"organisations" doc:"The organisations. With more, more scenarios run at once."`
}

// Identity is one user or server.
type Identity struct {
	Pos          yamlfile.Pos
	ID           string       `key:"id,required,short" doc:"The MCPTT ID of a user, or the public service identity of a server."`
	SIPURI       string       `key:"sip_uri" doc:"A user's public user identity. The default is the ID."`
	UE           string       `key:"ue" doc:"The ID of a user's UE."`
	Organisation string       `key:"organisation" doc:"The organisation of a user. The default is any."`
	Token        *TokenSource `key:"token" doc:"Where its access token comes from. The default is to mint one."`
	Digest       *Digest      `key:"digest" doc:"Its credentials for SIP Digest challenges of an external core."`
	AKA          *AKA         `key:"aka" doc:"Its keys for IMS AKA at an external core."`
	HTTPLogin    *HTTPLogin   `key:"http_login" doc:"Its password for XCAP, in place of an access token and of http.login."`
	Count        int          `key:"count" min:"1" doc:"Stands for this many users, with {n} counting from 1."`
}

// Organisation is a mission critical organisation.
type Organisation struct {
	Pos    yamlfile.Pos
	ID     string `key:"id,required,short" doc:"Its name in paths and public service identities."`
	Domain string `key:"domain" doc:"Its domain name. The default is that of the first user."`
	Count  int    `key:"count" min:"1" doc:"Stands for this many organisations, with {n} counting from 1."`
}

// Timeouts are all the times that the harness waits.
type Timeouts struct {
	Connect time.Duration `key:"connect" doc:"For a server to accept a connection before the run. The default is 3s."`
	HTTP    time.Duration `key:"http" doc:"For a whole HTTP exchange. The default is 10s."`
	SIP     time.Duration `key:"sip" doc:"For the final response to a SIP request. The default is 16s."`
	Notify  time.Duration `key:"notify" doc:"For a NOTIFY that is due. It must outlast the five-second throttle. The default is 15s."`
	Quiet   time.Duration `key:"quiet" doc:"To be sure that no NOTIFY comes. It must outlast the throttle too. The default is 7s."`
	Settle  time.Duration `key:"settle" doc:"To be sure that no NOTIFY follows a refusal. Over UDP it must outlast the 1.5s that two lost copies cost. The default is 2s."`
	Command time.Duration `key:"command" doc:"For a hook or a token command. The default is 30s."`
	Change  time.Duration `key:"change" doc:"For a GET to show the change that a hook or the operator has made. The default is 5s."`
	Landing time.Duration `key:"landing" doc:"For a write that got no answer to take effect, and for a busy server to take a document back. The default is 30s."`
	Retry   time.Duration `key:"retry" doc:"For a server that puts a request off with Retry-After to take it. The default is 30s."`
	Prompt  time.Duration `key:"prompt" doc:"For the operator to answer a prompt. The default is 5m."`
}

// Parting is how long the end of a dialog is waited for.
func (t Timeouts) Parting() time.Duration { return min(t.SIP, t.Connect+t.Settle) }
