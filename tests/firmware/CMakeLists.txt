python_test(kernel_follows_its_netlist test_firmware.py Regeneration)
python_test(depfiles_suit_their_readers test_depfiles.py)

# These look for their tools when they run, so that they may be installed after configuring.
python_test(firmware_fits_battery test_firmware.py Fit)
python_test(size_takes_no_more_flash test_firmware.py Flash)
set_tests_properties(firmware_fits_battery size_takes_no_more_flash PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped")
