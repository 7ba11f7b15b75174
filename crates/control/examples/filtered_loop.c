/* A PD law aims the double integrator beyond its wall, and the filter keeps it inside.
 * controller.h is exported from experiments/safe-control.yaml. */
#include <stdio.h>

#include "controller.h"

int main(void) {
    double state[SAFESET_STATES] = {2.0, 0.0};
    int overrides = 0;
    for (long step = 0; step < 1000; step++) {
        double proposed = 2.0 * (4.2 - state[0]) - 2.0 * state[1], input = 0.0;
        safeset_status status = safeset_filter(state, step, &proposed, &input);
        overrides += status == SAFESET_OVERRIDDEN;
        /* The worst disturbance: always towards the wall. */
        state[0] += 0.1 * state[1];
        state[1] += 0.1 * (input + 1.0);
        if (status >= SAFESET_NO_SAFE_INPUT || state[0] < 0.0 || state[0] > 4.0) {
            printf("lost at step %ld\n", step);
            return 1;
        }
    }
    printf("safe at x = %.3f after 1000 steps and %d overrides\n", state[0], overrides);
    return 0;
}
