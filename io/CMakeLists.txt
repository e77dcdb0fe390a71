eegsweep_find_package(HDF5 libhdf5-dev COMPONENTS C HL)
eegsweep_find_package(ZLIB zlib1g-dev)
eegsweep_find_package(nlohmann_json nlohmann-json3-dev)
eegsweep_find_module(matio libmatio-dev)
eegsweep_find_module(libxxhash libxxhash-dev)
eegsweep_find_module(libzip libzip-dev)
eegsweep_find_module(pugixml libpugixml-dev)
eegsweep_find_module(libpng libpng-dev)

eegsweep_library(eegsweep_io)
eegsweep_precompile(eegsweep_io)
target_link_libraries(
  eegsweep_io PRIVATE HDF5::HDF5 hdf5::hdf5_hl ZLIB::ZLIB nlohmann_json::nlohmann_json
                      PkgConfig::matio PkgConfig::libxxhash PkgConfig::libzip PkgConfig::pugixml
                      PkgConfig::libpng)
