#ifndef SAFESET_CONTROLLER_IDENTITY
#define SAFESET_CONTROLLER_IDENTITY

#ifdef SAFESET_CONTROLLER_H
#error "another controller with the same prefix is included already; export each with its own --prefix"
#endif
#define SAFESET_CONTROLLER_H

/* These let the compiler drop the tests for NaN, and move a state across the edge of its cell. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) || defined(_M_FP_FAST) \
    || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "this controller needs IEEE arithmetic; compile it without -ffast-math, -Ofast or their parts"
#endif
