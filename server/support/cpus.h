/* How many processors this process can keep busy. */
#ifndef SERVER_SUPPORT_CPUS_H
#define SERVER_SUPPORT_CPUS_H

/* The lesser of its affinity and its container's quota, rounded up. At least 1. */
int cpus_available(void);

/* The tightest CPU quota, in processors, of the control groups (version 1 or 2) that `membership`
 * lists and of their ancestors, read under the mount point `root`. INFINITY if there is none. */
double cpus_quota(const char *membership, const char *root);

#endif
