package jenkins.model

import groovy.json.JsonSlurperClassic
import hudson.security.ACL
import hudson.security.Permission

/** Jenkins, or one of its items, agents or views, under a small role strategy that reads the thread's user. */
class Jenkins {
  static final DATA = new JsonSlurperClassic().parse(new File(System.getenv('CONTROLLER')), 'UTF-8')
  static final ANONYMOUS2 = [name: 'anonymous', groups: ['anonymous']]
  private static final NEED_PARENT = ['hudson.model.Item.Read', 'hudson.model.Item.Discover']

  String kind = 'global'
  String fullName = ''

  static Jenkins get() { new Jenkins() }

  Jenkins getItemByFullName(String name) {
    assert ACL.current == null: 'looked up as the user, who may not see it'
    DATA.items.containsKey(name) ? new Jenkins(kind: 'items', fullName: name) : null
  }

  Jenkins getComputer(String name) { name == '' || name in DATA.agents ? new Jenkins(kind: 'agents', fullName: name) : null }

  // The built-in node is Jenkins itself, with the root's grants. Its computer has agent roles like any other.
  Jenkins getNode() { fullName == '' ? get() : this }

  Jenkins getView(String name) {
    def path = fullName ? fullName + '/' + name : name
    DATA.views.containsKey(path) ? new Jenkins(kind: 'views', fullName: path) : null
  }

  boolean hasPermission(Permission permission) { ACL.current == null || holds(permission.id) }

  private Jenkins owner() {
    int slash = fullName.lastIndexOf('/')
    slash < 0 ? get() : new Jenkins(kind: 'items', fullName: fullName.substring(0, slash))
  }

  boolean holds(String id) {
    if (kind == 'views') {
      def readsMember = { DATA.views[fullName].items.any { new Jenkins(kind: 'items', fullName: it).holds(NEED_PARENT[0]) } }
      return owner().holds(id) || (id == 'hudson.model.View.Read' && (owner().holds('hudson.model.View.Configure') || readsMember()))
    }
    if (kind == 'agents' && fullName == '' && id == 'hudson.model.Computer.Delete') return false
    if (kind == 'agents' && fullName == '' && id == 'hudson.model.Computer.Configure') return byRole('global', 'hudson.model.Hudson.Administer')
    if (byRole('global', id)) return true
    boolean needsParent = kind == 'items' && id in NEED_PARENT && fullName.contains('/')
    byRole(kind, id) && (!needsParent || owner().holds(id))
  }

  private boolean byRole(String type, String id) {
    def lower = { String name -> name?.toLowerCase(Locale.ROOT) }
    def users = [lower(ACL.current.name), 'anonymous']
    def groups = ACL.current.groups.collect(lower)
    DATA.roles[type].any { role ->
      role.entries.any { lower(it.user) in users || lower(it.group) in groups } &&
        role.permissions.any { it in DATA.permissions[id] } &&
        (type == 'global' || fullName.matches(role.pattern))
    }
  }
}
