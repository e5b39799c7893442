// Written by priopath. The next run replaces this file.
// CHECKSTYLE:OFF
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
  @DisplayName("From Read papers to Note answer (t170c23a)")
  void t170c23a_fromReadPapersToNoteAnswer() {
    run.start(QUESTION_ASKED)
        .begins(READ_PAPERS, ASK_AN_EXPERT)
        .waitsAt(READ_PAPERS, ASK_AN_EXPERT);
    run.complete(READ_PAPERS).waitsAt(ASK_AN_EXPERT);
    run.complete(ASK_AN_EXPERT).waitsAt(NOTE_ANSWER);
    run.complete(NOTE_ANSWER).reaches(ANSWERED).ends();
  }

  // The ids of the elements, by their names.
  private static final String QUESTION_ASKED = "start";
  private static final String READ_PAPERS = "read";
  private static final String ASK_AN_EXPERT = "ask";
  private static final String NOTE_ANSWER = "note";
  private static final String ANSWERED = "done";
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
