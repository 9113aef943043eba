python_test(kernel_follows_its_netlist test_firmware.py Regeneration)
python_test(depfiles_suit_their_readers test_depfiles.py)

# Looks for its tools when it runs, so that they may be installed after configuring.
python_test(firmware_fits_battery test_firmware.py Fit)
set_tests_properties(firmware_fits_battery PROPERTIES SKIP_REGULAR_EXPRESSION "OK \\(skipped")
