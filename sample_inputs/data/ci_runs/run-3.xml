<!-- Made up. -->
<testsuite name="nightly" tests="4" failures="1" timestamp="2026-03-03T02:00:00">
  <testcase classname="test_modem" name="test_link_comes_up"/>
  <testcase classname="test_modem" name="test_failover"><failure message="timed out"/></testcase>
  <testcase classname="test_modem" name="test_firmware_update"/>
  <testcase classname="test_modem" name="test_version"/>
</testsuite>
