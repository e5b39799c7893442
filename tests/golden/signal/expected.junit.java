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
  @DisplayName("From Stage release to Approve release (t164486a)")
  void t164486a_fromStageReleaseToApproveRelease() {
    // "Release built"
    run.start("start")
        .takes("start_fork", "fork_approve", "fork_stage")
        .waitsAt("approve", "stage");
    // "Stage release"
    run.complete("stage").takes("stage_hear").waitsAt("approve", "hear");
    // "Approve release"
    run.complete("approve")
        .takes("approve_go", "hear_join", "go_join", "join_live")
        .reaches("go", "live")
        .ends();
  }
}
