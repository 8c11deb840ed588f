package hudson.security

import jenkins.model.Jenkins

class Permission {
  String id
  /** Its own id if it is enabled, and those of the permissions that imply it. */
  List<String> grantedBy

  static Permission fromId(String id) {
    def grantedBy = Jenkins.DATA.permissions[id]
    grantedBy == null ? null : new Permission(id: id, grantedBy: grantedBy)
  }
}
