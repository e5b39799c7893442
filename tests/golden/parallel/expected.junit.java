// Written by priopath. The next run replaces this file.
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.DisplayName;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class PTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("low")
  @DisplayName("From Create account to Greet colleague (t390f541)")
  void t390f541_fromCreateAccountToGreetColleague() {
    // "Contract signed"
    run.start("start")
        .does("account")
        .takes("start_fork", "fork_desk", "fork_account", "fork_badge", "account_join")
        .waitsAt("desk", "badge");
    // "Find desk"
    run.complete("desk").takes("desk_join").waitsAt("badge");
    // "Print badge"
    run.complete("badge").takes("badge_join", "join_greet").waitsAt("greet");
    // "Greet colleague"
    run.complete("greet").takes("greet_ready").reaches("ready").ends();
  }
}
