# Compilers, their flags, and whether CUDA is built.

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON) # so that an installed program finds the CUDA runtime
# The hot loops are vectorised by hand, so -O3 would only lengthen the build.
string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")

find_program(EEGSWEEP_CCACHE ccache)
if(EEGSWEEP_CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${EEGSWEEP_CCACHE})
  set(CMAKE_CUDA_COMPILER_LAUNCHER ${EEGSWEEP_CCACHE})
endif()
find_program(EEGSWEEP_MOLD mold)
if(EEGSWEEP_MOLD AND EEGSWEEP_TESTS)
  add_link_options(-fuse-ld=mold)
endif()

# Contraction is off so that a*b+c rounds alike on every SIMD target; kernels ask for FMA by name.
add_compile_options(
  "$<$<COMPILE_LANGUAGE:CXX>:-Wall;-Wextra;-Wno-missing-field-initializers;-ffp-contract=off>")
# GCC 12 warns falsely inside std::string (bug 105329) and its own AVX-512 intrinsics (bug 105593).
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  add_compile_options("$<$<COMPILE_LANGUAGE:CXX>:-Wno-restrict;-Wno-maybe-uninitialized>")
endif()
if(EEGSWEEP_SANITIZE)
  add_compile_options(-fsanitize=${EEGSWEEP_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${EEGSWEEP_SANITIZE})
  foreach(sanitizer address thread)
    if(EEGSWEEP_SANITIZE MATCHES ${sanitizer})
      string(TOUPPER ${sanitizer} sanitizer)
      add_compile_definitions(EEGSWEEP_SANITIZE_${sanitizer})
    endif()
  endforeach()
endif()
if(EEGSWEEP_WERROR)
  add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-Werror>)
endif()

set(EEGSWEEP_WITH_CUDA OFF)
if(EEGSWEEP_CUDA)
  find_program(CMAKE_CUDA_COMPILER nvcc HINTS ENV CUDACXX PATHS /usr/local/cuda/bin)
  if(CMAKE_CUDA_COMPILER)
    set(EEGSWEEP_WITH_CUDA ON)
  elseif(NOT EEGSWEEP_CUDA STREQUAL AUTO)
    message(FATAL_ERROR "nvcc was not found. Install the CUDA toolkit, or pass -DEEGSWEEP_CUDA=OFF.")
  endif()
endif()

if(EEGSWEEP_WITH_CUDA)
  # The driver compiles compute_75 PTX for Turing and every later GPU, and the simulator runs it.
  set(CMAKE_CUDA_ARCHITECTURES 75-virtual CACHE STRING "GPU architectures")
  set(CMAKE_CUDA_RUNTIME_LIBRARY Shared)
  enable_language(CUDA)
  # CMake 3.25 does not know that nvcc speaks C++20.
  set(CMAKE_CUDA20_STANDARD_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA20_EXTENSION_COMPILE_OPTION -std=c++20)
  set(CMAKE_CUDA_STANDARD 20)
  set(CMAKE_CUDA_VISIBILITY_PRESET hidden)
  string(REPLACE "-O3" "-O1" CMAKE_CUDA_FLAGS_RELEASE "${CMAKE_CUDA_FLAGS_RELEASE}") # host side only
  add_compile_options($<$<COMPILE_LANGUAGE:CUDA>:--expt-relaxed-constexpr>)
  find_package(CUDAToolkit 12 REQUIRED)
endif()
message(STATUS "eegsweep: CUDA back end ${EEGSWEEP_WITH_CUDA}")
