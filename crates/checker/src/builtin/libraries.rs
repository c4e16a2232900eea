//! MPI, OpenMP, OpenACC, netCDF and HDF5: libraries that have no units and need no declaring.
//!
//! The lists follow the module files of Open MPI, MPICH, gfortran, netCDF, PnetCDF and HDF5.

use fpp_units_parser::Name;

/// In full, since a program's own `mpi_grid` or `netcdf_output` may well have units.
const MODULES: &str = "mpi mpi_base mpi_constants mpi_ext mpi_sizeofs mpi_f08 mpi_f08_callbacks \
    mpi_f08_ext mpi_f08_interfaces mpi_f08_types pmpi_f08 omp_lib omp_lib_kinds openacc \
    openacc_kinds netcdf netcdf_f03 netcdf_nc_data netcdf_nc_interfaces netcdf_nf_data \
    netcdf_nf_interfaces netcdf4_f03 netcdf4_nc_interfaces netcdf4_nf_interfaces typesizes pnetcdf \
    hdf5 h5a h5d h5ds h5e h5f h5fortran_types h5g h5global h5i h5im h5l h5lib h5lt h5o h5p h5r h5s \
    h5t h5tb h5z";

/// How their names start. Several pass on those of ISO_C_BINDING.
const PREFIXES: [&str; 12] = [
    "mpi", "pmpi", "ompi", "omp_", "openmp_", "acc_", "openacc_", "nf", "nc_", "pnetcdf_", "h5",
    "c_",
];

/// How the names of their kinds end: `hsize_t`, `eightbytereal`.
const SUFFIXES: [&str; 3] = ["_t", "byteint", "bytereal"];

pub(crate) fn is_library_module(module: Name) -> bool {
    MODULES.split(' ').any(|known| known == module.as_str())
}

pub(crate) fn may_be_library_name(name: Name) -> bool {
    let name = name.as_str();
    PREFIXES.iter().any(|prefix| name.starts_with(prefix))
        || SUFFIXES.iter().any(|suffix| name.ends_with(suffix))
}
