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
  @DisplayName("From Write draft to Read draft (taaa9bfc)")
  void taaa9bfc_fromWriteDraftToReadDraft() {
    // Steered, as priopath finds no condition.
    run.steer("good_write");
    // Steered, as priopath finds no condition.
    run.steer("good_done");
    // "Text ordered"
    run.start("start").takes("start_write").waitsAt("write");
    // "Write draft"
    run.complete("write").takes("write_read").waitsAt("read");
    // "Read draft"
    run.complete("read").takes("read_good", "good_write").waitsAt("write");
    // "Write draft"
    run.complete("write").takes("write_read").waitsAt("read");
    // "Read draft"
    run.complete("read").takes("read_good", "good_done").reaches("done").ends();
  }
}
