#include "unit.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>

#include "support/cpus.h"
#include "support/files.h"

static void put(const char *root, const char *folder, const char *name, const char *content) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, folder);
    assert_true(folder_create(path));
    snprintf(path, sizeof path, "%s/%s/%s", root, folder, name);
    FILE *file = fopen(path, "w");
    assert_true(file && fputs(content, file) >= 0 && fclose(file) == 0);
}

static double quota_for(const char *root, const char *membership) {
    char path[PATH_MAX];
    put(root, "", "membership", membership);
    snprintf(path, sizeof path, "%s/membership", root);
    return cpus_quota(path, root);
}

static void version_2_takes_the_tightest_ancestor(void **state) {
    put(*state, "pod/box", "cpu.max", "max 100000\n");
    assert_true(quota_for(*state, "0::/pod/box\n") == INFINITY);
    put(*state, "", "cpu.max", "400000 100000\n");
    put(*state, "pod", "cpu.max", "150000 100000\n");
    assert_true(quota_for(*state, "0::/pod/box\n") == 1.5);
    assert_true(quota_for(*state, "0::/\n") == 4);
}

static void version_1_in_a_container_that_sees_only_its_own_group(void **state) {
    const char *membership = "5:cpuset:/other\n4:cpu,cpuacct:/docker/abc\nnonsense\n0::/\n";
    put(*state, "cpu", "cpu.cfs_period_us", "100000\n");
    put(*state, "cpu", "cpu.cfs_quota_us", "-1\n");
    assert_true(quota_for(*state, membership) == INFINITY);
    put(*state, "cpu", "cpu.cfs_quota_us", "50000\n");
    assert_true(quota_for(*state, membership) == 0.5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_ancestor, make_folder,
                                        remove_folder),
        cmocka_unit_test_setup_teardown(version_1_in_a_container_that_sees_only_its_own_group,
                                        make_folder, remove_folder)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
