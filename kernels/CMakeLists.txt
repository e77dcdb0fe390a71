eegsweep_find_module(libhwy libhwy-dev)
eegsweep_find_module(libhwy-contrib libhwy-dev)
eegsweep_find_module(fftw3 libfftw3-dev)
eegsweep_find_module(fftw3f libfftw3-dev)

eegsweep_library(eegsweep_kernels)
target_link_libraries(eegsweep_kernels PRIVATE PkgConfig::libhwy PkgConfig::libhwy-contrib
                                               PkgConfig::fftw3 PkgConfig::fftw3f)
target_compile_definitions(eegsweep_kernels PUBLIC EEGSWEEP_WITH_CUDA=$<BOOL:${EEGSWEEP_WITH_CUDA}>)

if(EEGSWEEP_SANITIZE) # Unoptimised, Highway would call a function for every instruction.
  target_compile_options(eegsweep_kernels PRIVATE -O1)
endif()

if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  # Four targets, chosen at run time: SSSE3 as the floor, AVX2, AVX-512, and AVX-512 with popcount.
  target_compile_options(eegsweep_kernels PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-mssse3>)
  if(EEGSWEEP_SANITIZE) # These builds are slow, and the other targets have the same source.
    target_compile_definitions(eegsweep_kernels PRIVATE "HWY_DISABLED_TARGETS=(HWY_SSE4|HWY_AVX3)")
  else()
    target_compile_definitions(eegsweep_kernels PRIVATE HWY_WANT_AVX3_DL HWY_DISABLED_TARGETS=HWY_SSE4)
  endif()
else()
  # The kernels keep vectors in arrays, which vectors of no fixed size (SVE, RVV) do not allow.
  target_compile_definitions(eegsweep_kernels PRIVATE HWY_COMPILE_ONLY_STATIC)
endif()

if(EEGSWEEP_WITH_CUDA)
  target_link_libraries(eegsweep_kernels PRIVATE CUDA::cudart CUDA::cufft)
  # These hold loops for both back ends: see device/for_each.hpp.
  file(GLOB_RECURSE portable_sources CONFIGURE_DEPENDS *_portable.cpp)
  set_source_files_properties(${portable_sources} PROPERTIES LANGUAGE CUDA COMPILE_OPTIONS -Xcompiler=-O2)
endif()
