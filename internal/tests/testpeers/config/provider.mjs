// An OpenID provider with the package's own login and consent forms, which take any password.
// The user name is the MCPTT ID.
import { createPrivateKey } from 'node:crypto';
import { readFileSync } from 'node:fs';
import Provider from 'oidc-provider';

const [address, scope] = process.argv.slice(2);
const provider = new Provider(`http://${address}`, {
  clients: [{ client_id: 'mcxspec', token_endpoint_auth_method: 'none', redirect_uris: ['http://localhost/mcxspec'], scope }],
  jwks: { keys: [createPrivateKey(readFileSync('key.pem')).export({ format: 'jwk' })] },
  acrValues: ['3gpp:acr:password'],
  scopes: scope.split(' '),
  pkce: { required: () => true },
  extraTokenClaims: (_, token) => ({ mcptt_id: token.accountId }),
  features: {
    resourceIndicators: {
      defaultResource: () => 'urn:example:mission-critical',
      useGrantedResource: () => true,
      getResourceServerInfo: () => ({ scope, accessTokenFormat: 'jwt' }),
    },
  },
});
const [host, port] = address.split(':');
provider.listen(Number(port), host, () => console.log('the port is bound'));
