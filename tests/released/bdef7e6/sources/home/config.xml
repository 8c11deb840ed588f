<?xml version='1.1' encoding='UTF-8'?>
<hudson>
  <useSecurity>true</useSecurity>
  <authorizationStrategy class="hudson.security.ProjectMatrixAuthorizationStrategy">
    <permission>USER:hudson.model.Hudson.Administer:priya</permission>
    <permission>hudson.model.Hudson.Read:devs</permission>
    <permission>GROUP:hudson.model.Item.ExtendedRead:devs</permission>
    <permission>GROUP:org.example.plugins.gates.Gate.Approve:devs</permission>
  </authorizationStrategy>
  <securityRealm class="hudson.security.LDAPSecurityRealm">
    <userIdStrategy class="jenkins.model.IdStrategy$CaseSensitiveEmailAddress"/>
  </securityRealm>
</hudson>
