export const READERS = { name: "readers", permissions: ["Overall/Read"], entries: [{ group: "authenticated" }] };
export const ADMINS = { name: "admins", permissions: ["Overall/Administer"], entries: [{ user: "root" }] };

export const roleBased = (items, rest) => ({
  version: 1,
  strategy: "roleBased",
  roles: { global: [ADMINS, READERS], items },
  ...rest,
});

export const JCASC = `# Keep this comment.
jenkins:
  systemMessage: hello
  authorizationStrategy:
    roleBased:
      roles:
        global:
          - name: readers
            permissions: [Overall/Read]
            entries:
              - user: alice
`;

export const HOME_CONFIG = `<?xml version='1.1' encoding='UTF-8'?>
<hudson>
  <authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy">
    <permission>USER:hudson.model.Hudson.Read:alice</permission>
    <permission>USER:hudson.model.Item.Read:alice</permission>
  </authorizationStrategy>
</hudson>
`;

export const JOB_CONFIG = `<project>
  <properties>
    <hudson.security.AuthorizationMatrixProperty>
      <permission>USER:hudson.model.Item.Build:alice</permission>
    </hudson.security.AuthorizationMatrixProperty>
  </properties>
</project>
`;

export const file = (name, text) => ({ name, mimeType: "text/plain", buffer: Buffer.from(text) });
