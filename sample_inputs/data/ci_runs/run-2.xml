<!-- Made up. -->
<testsuite name="nightly" tests="4" failures="0" timestamp="2026-03-02T02:00:00">
  <testcase classname="test_modem" name="test_link_comes_up"/>
  <testcase classname="test_modem" name="test_failover"/>
  <testcase classname="test_modem" name="test_firmware_update"/>
  <testcase classname="test_modem" name="test_version"/>
</testsuite>
