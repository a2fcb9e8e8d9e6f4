package accesstoken

import (
	"slices"
	"strings"
)

// The scopes of TS 33.180 annex B.
const (
	ScopeOpenID = "openid"

	ScopePTTService   = "3gpp:mc:ptt_service"
	ScopeVideoService = "3gpp:mc:video_service"
	ScopeDataService  = "3gpp:mc:data_service"

	ScopePTTConfig   = "3gpp:mc:ptt_config_management_service"
	ScopeVideoConfig = "3gpp:mc:video_config_management_service"
	ScopeDataConfig  = "3gpp:mc:data_config_management_service"

	ScopePTTGroup   = "3gpp:mc:ptt_group_management_service"
	ScopeVideoGroup = "3gpp:mc:video_group_management_service"
	ScopeDataGroup  = "3gpp:mc:data_group_management_service"

	ScopePTTKey   = "3gpp:mc:ptt_key_management_service"
	ScopeVideoKey = "3gpp:mc:video_key_management_service"
	ScopeDataKey  = "3gpp:mc:data_key_management_service"

	// AllScopes is a scope claim that grants every service.
	AllScopes = ScopeOpenID +
		" " + ScopePTTService + " " + ScopeVideoService + " " + ScopeDataService +
		" " + ScopePTTConfig + " " + ScopeVideoConfig + " " + ScopeDataConfig +
		" " + ScopePTTGroup + " " + ScopeVideoGroup + " " + ScopeDataGroup +
		" " + ScopePTTKey + " " + ScopeVideoKey + " " + ScopeDataKey
)

// HasScope reports whether the claims grant scope.
func (c Claims) HasScope(scope string) bool {
	return slices.Contains(strings.Fields(c.Scope), scope)
}
