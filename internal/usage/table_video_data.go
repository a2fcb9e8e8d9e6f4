package usage

import "strings"

// Provisional reports whether all that we know of a usage is second-hand, as it is for clauses 9 and 10 of TS 24.484,
// or guessed from a sample.
func (u *Usage) Provisional() bool {
	return u.Declared() || strings.HasPrefix(u.AUID, "org.3gpp.mcvideo.") || strings.HasPrefix(u.AUID, "org.3gpp.mcdata.")
}

// videoAndDataTable lacks the MCData UE configuration (10.2), whose namespace and content no source at hand gives.
func videoAndDataTable() []*Usage {
	const params = "service-configuration-info/service-configuration-params/"
	return []*Usage{{
		Name:       "mcvideo-service-config",
		Server:     "cms",
		AUID:       "org.3gpp.mcvideo.service-config",
		MediaType:  "application/vnd.3gpp.mcvideo-service-config+xml",
		Namespace:  "urn:3gpp:ns:mcvideoServiceConfig:1.0",
		Root:       "service-configuration-info",
		Path:       "org.3gpp.mcvideo.service-config/global/{organisation}/mcvideo-service-config.xml",
		Base:       "/service-configuration-info/service-configuration-params",
		Marker:     "common/min-length-alias",
		Readers:    []string{"users", "admin", "server"},
		clause:     "9.4.2.6",
		modelFiles: []string{"shared", "entry", "service-config", "mcvideo-service-config"},
		constrain:  constrainVideoServiceConfig,
		Nodes: Nodes{
			Attribute: params + "@domain",
			Optional:  params + "common/broadcast-group/num-levels-user-hierarchy",
			Required:  params + "on-network/normal-resource-priority/resource-priority-priority",
		},
	}, {
		Name:       "mcvideo-user-profile",
		Server:     "cms",
		AUID:       "org.3gpp.mcvideo.user-profile",
		MediaType:  "application/vnd.3gpp.mcvideo-user-profile+xml",
		Namespace:  "urn:3gpp:ns:mcvideo:user-profile:1.0",
		Root:       "mcvideo-user-profile",
		Path:       "org.3gpp.mcvideo.user-profile/users/{user}/mcvideo-user-profile-1.xml",
		Base:       "/mcvideo-user-profile",
		Marker:     "OnNetwork/MaxAffiliationsN2",
		Owner:      "@XUI-URI",
		Readers:    []string{"owner", "admin", "server"},
		clause:     "9.3.2.6",
		modelFiles: []string{"shared", "entry", "user-profile", "mcvideo-user-profile"},
		constrain:  constrainProfileOwner,
		Nodes:      profileNodes("mcvideo-user-profile", "MCVideoUserID"),
	}, {
		Name:       "mcvideo-ue-config",
		Server:     "cms",
		AUID:       "org.3gpp.mcvideo.ue-config",
		MediaType:  "application/vnd.3gpp.mcvideo-ue-config+xml",
		Namespace:  "urn:3gpp:mcvideo:mcvideoUEConfig:1.0",
		Root:       "mcvideo-UE-configuration",
		Path:       "org.3gpp.mcvideo.ue-config/users/{user}/{ue}",
		Base:       "/mcvideo-UE-configuration",
		Marker:     "common/MCVIDEO-Group-Call/Max-Simul-Call-Nc4",
		Readers:    []string{"owner", "admin"},
		clause:     "9.2.2.6",
		modelFiles: []string{"shared", "ue", "mcvideo-ue-config"},
		Nodes:      Nodes{Attribute: "mcvideo-UE-configuration/@domain", Required: "mcvideo-UE-configuration/on-network/IPv6Preferred"},
	}, {
		Name:       "mcdata-service-config",
		Server:     "cms",
		AUID:       "org.3gpp.mcdata.service-config",
		MediaType:  "application/vnd.3gpp.mcdata-service-config+xml",
		Namespace:  "urn:3gpp:ns:mcdataServiceConfig:1.0",
		Root:       "service-configuration-info",
		Path:       "org.3gpp.mcdata.service-config/global/{organisation}/mcdata-service-config.xml",
		Base:       "/service-configuration-info/service-configuration-params",
		Marker:     "on-network/tx-and-rx-control/max-data-size-auto-recv-bytes",
		Readers:    []string{"users", "admin", "server"},
		clause:     "10.4.2.6",
		modelFiles: []string{"shared", "entry", "service-config", "mcdata-service-config"},
		constrain:  constrainDataServiceConfig,
		Nodes: Nodes{
			Attribute: params + "@domain",
			Optional:  params + "off-network/default-prose-per-packet-priority/mcdata-one-to-one-call-media",
			Required:  params + "on-network/file-availability/default-file-availability",
		},
	}, {
		Name:       "mcdata-user-profile",
		Server:     "cms",
		AUID:       "org.3gpp.mcdata.user-profile",
		MediaType:  "application/vnd.3gpp.mcdata-user-profile+xml",
		Namespace:  "urn:3gpp:ns:mcdata:user-profile:1.0",
		Root:       "mcdata-user-profile",
		Path:       "org.3gpp.mcdata.user-profile/users/{user}/mcdata-user-profile-1.xml",
		Base:       "/mcdata-user-profile",
		Marker:     "OnNetwork/MaxAffiliationsN2",
		Owner:      "@XUI-URI",
		Readers:    []string{"owner", "admin", "server"},
		clause:     "10.3.2.6",
		modelFiles: []string{"shared", "entry", "user-profile", "mcdata-user-profile"},
		constrain:  constrainDataProfile,
		Nodes:      profileNodes("mcdata-user-profile", "MCDataUserID"),
	}}
}

func profileNodes(root, userID string) Nodes {
	return Nodes{
		Attribute:     root + "/@XUI-URI",
		FreeAttribute: root + "/Common/" + userID + "/@index",
		Optional:      root + "/ProfileName",
		Text:          root + "/ProfileName",
		Required:      root + "/Common/" + userID + "/uri-entry",
		Item:          root + "/Common/UserAlias/alias-entry",
		Key:           "index",
		ItemXML:       `<alias-entry index="{key}">Unit {key}</alias-entry>`,
	}
}
