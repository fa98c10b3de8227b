list(GET ENSKOG_INSTRUCTION_SETS 0 base_set)

# The molecular dynamics judges the solver, so it links nothing of it.
add_executable(enskog-md md/dynamics.cpp md/main.cpp md/report.cpp md/settings.cpp md/spheres.cpp)
enskog_compile_together(enskog-md)
target_link_libraries(enskog-md PRIVATE fmt::fmt)
target_compile_options(enskog-md PRIVATE -O3 -ffp-contract=fast -fno-math-errno -fno-trapping-math
                       $<$<STREQUAL:${base_set},native>:-march=native>)

find_package(OpenMP REQUIRED COMPONENTS CXX)
find_library(FFTW_THREADS fftw3_omp REQUIRED)
add_executable(enskog-bare-fftw benchmark/bare_fftw.cpp)
target_link_libraries(enskog-bare-fftw PRIVATE ${FFTW_THREADS} enskog_fftw OpenMP::OpenMP_CXX)
