package priopath.driver;

import io.camunda.client.CamundaClient;
import io.camunda.process.test.api.CamundaProcessTest;
import io.camunda.process.test.api.CamundaProcessTestContext;
import io.camunda.process.test.api.testCases.TestCaseRunner;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.parallel.ResourceLock;

/** The tests of one process. CPT starts Camunda 8 in Docker, and empties it after each test. */
@CamundaProcessTest
@ResourceLock("priopath")
public abstract class CptTests {
  private final CptDeployment deployment;
  protected CptRun run;

  // CPT sets these three.
  private CamundaClient client;
  private CamundaProcessTestContext context;
  private TestCaseRunner runner;

  protected CptTests(CptDeployment deployment) {
    this.deployment = deployment;
  }

  @BeforeEach
  protected void begin() {
    run = new CptRun(deployment, client, context, runner);
  }
}
