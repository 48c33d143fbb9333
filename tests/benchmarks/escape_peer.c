// Escape counts of z^2 + c as one would tune them by hand: AVX2 and FMA, four chains of four
// lanes, a test at every step, and OpenMP on all cores.
#include <immintrin.h>

#define CHAINS 4

// The width is a multiple of 16. A count is the steps before abs(z) passes 2, or the limit.
void counts(const double *xs, const double *ys, int width, int height, int limit, int is_julia,
            double c_re, double c_im, long long *out) {
#pragma omp parallel for schedule(dynamic)
    for (int row = 0; row < height; row++) {
        for (int first = 0; first < width; first += 4 * CHAINS) {
            __m256d x[CHAINS], y[CHAINS], a[CHAINS], is_in[CHAINS];
            __m256i steps[CHAINS];
            __m256d b = _mm256_set1_pd(is_julia ? c_im : ys[row]);
            for (int k = 0; k < CHAINS; k++) {
                __m256d across = _mm256_loadu_pd(xs + first + 4 * k);
                a[k] = is_julia ? _mm256_set1_pd(c_re) : across;
                x[k] = is_julia ? across : _mm256_setzero_pd();
                y[k] = _mm256_set1_pd(is_julia ? ys[row] : 0);
                steps[k] = _mm256_setzero_si256();
            }
            for (int step = 0; step < limit; step++) {
                __m256d any = _mm256_setzero_pd();
                for (int k = 0; k < CHAINS; k++) {
                    __m256d yy = _mm256_mul_pd(y[k], y[k]);
                    __m256d norm = _mm256_fmadd_pd(x[k], x[k], yy);
                    is_in[k] = _mm256_cmp_pd(norm, _mm256_set1_pd(4), _CMP_LE_OQ);
                    steps[k] = _mm256_sub_epi64(steps[k], _mm256_castpd_si256(is_in[k]));
                    any = _mm256_or_pd(any, is_in[k]);
                    y[k] = _mm256_fmadd_pd(_mm256_add_pd(x[k], x[k]), y[k], b);
                    x[k] = _mm256_fmadd_pd(x[k], x[k], _mm256_sub_pd(a[k], yy));
                }
                if (!_mm256_movemask_pd(any)) break;
            }
            for (int k = 0; k < CHAINS; k++) {
                long long *target = out + (long long)row * width + first + 4 * k;
                _mm256_storeu_si256((__m256i *)target, steps[k]);
            }
        }
    }
}
