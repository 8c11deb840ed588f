<?xml version='1.1' encoding='UTF-8'?>
<project>
  <properties>
    <hudson.security.AuthorizationMatrixProperty>
      <permission>USER:hudson.model.Item.Build:dana</permission>
    </hudson.security.AuthorizationMatrixProperty>
  </properties>
</project>
