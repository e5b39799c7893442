// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import static priopath.driver.Values.flow;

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
  @DisplayName("Write draft repeated (taaa9bfc)")
  void taaa9bfc_writeDraftRepeated() {
    // Steered, as priopath finds no condition.
    run.steer(flow(GOOD_ENOUGH, WRITE_DRAFT));
    // Steered, as priopath finds no condition.
    run.steer(flow(GOOD_ENOUGH, PUBLISHED));
    run.start(TEXT_ORDERED).waitsAt(WRITE_DRAFT);
    run.complete(WRITE_DRAFT).waitsAt(READ_DRAFT);
    run.complete(READ_DRAFT).takes(flow(GOOD_ENOUGH, WRITE_DRAFT)).waitsAt(WRITE_DRAFT);
    run.complete(WRITE_DRAFT).waitsAt(READ_DRAFT);
    run.complete(READ_DRAFT).takes(flow(GOOD_ENOUGH, PUBLISHED)).reaches(PUBLISHED).ends();
  }

  // The ids of the elements, by their names.
  private static final String GOOD_ENOUGH = "good";
  private static final String WRITE_DRAFT = "write";
  private static final String PUBLISHED = "done";
  private static final String TEXT_ORDERED = "start";
  private static final String READ_DRAFT = "read";
}

// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
// Your own code goes into PHooks.java.
package priopath;

import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.parallel.ResourceLock;
import priopath.driver.JUnitRun;

@ResourceLock("priopath")
class P_WiringTest {
  @RegisterExtension
  final JUnitRun run =
      new JUnitRun("model.bpmn", "p", new PHooks());

  @Test
  @Tag("high")
  @Tag("wiring")
  void wiring() {
    run.checkWiring();
  }
}
