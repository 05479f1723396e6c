! Reads a CAF version 1 file as smtui writes it.
!
!     gfortran -o read_caf read_caf.f90 && ./read_caf record.caf
!
! prints NSAMP, SMPRATE and DATATYPE on one line, then the samples.
module caf
  use, intrinsic :: iso_fortran_env, only: real32, real64
  implicit none
contains

  ! `fault` is blank, or says what is wrong with the file.
  subroutine read_caf(unit, samples, dt, datatype, fault)
    integer, intent(in) :: unit
    real(real32), allocatable, intent(out) :: samples(:)  ! cm/s2, cm/s or cm
    real(real64), intent(out) :: dt                       ! s
    character(*), intent(out) :: datatype, fault
    character(256) :: line
    integer :: nsamp, equals, status, first, last

    nsamp = 0
    dt = 0
    datatype = ''
    fault = 'not CAF version 1'
    read (unit, '(A)', iostat=status) line
    if (status /= 0 .or. line /= 'CAF 1') return

    fault = 'no DATA line'
    do
      read (unit, '(A)', iostat=status) line
      if (status /= 0) return
      if (line == 'DATA') exit
      equals = index(line, '=')
      select case (line(:equals - 1))
      case ('NSAMP')
        read (line(equals + 1:), *, iostat=status) nsamp
      case ('SMPRATE')
        read (line(equals + 1:), *, iostat=status) dt
      case ('DATATYPE')
        datatype = adjustl(line(equals + 1:))
      end select
    end do
    fault = 'NSAMP, SMPRATE or DATATYPE is missing or impossible'
    if (nsamp < 1 .or. nsamp > 50000000 .or. dt <= 0 .or. datatype == '') return

    ! Fortran reads a blank field as zero, so each line's length is checked first.
    fault = 'the samples are not NSAMP in number'
    allocate (samples(nsamp))
    do first = 1, nsamp, 5
      last = min(first + 4, nsamp)
      read (unit, '(A)', iostat=status) line
      if (status /= 0 .or. len_trim(line) /= 16*(last - first + 1)) return
      read (line, '(5E16.8)', iostat=status) samples(first:last)
      if (status /= 0) return
    end do
    read (unit, '(A)', iostat=status) line
    if (status == 0 .and. line == 'END') fault = ''
  end subroutine read_caf

end module caf

program print_caf
  use, intrinsic :: iso_fortran_env, only: error_unit
  use caf
  implicit none
  real(real32), allocatable :: samples(:)
  real(real64) :: dt
  character(4096) :: path
  character(80) :: fault
  character(8) :: datatype
  integer :: unit, status

  call get_command_argument(1, path)
  fault = 'cannot be opened'
  open (newunit=unit, file=path, status='old', action='read', iostat=status)
  if (status == 0) call read_caf(unit, samples, dt, datatype, fault)
  if (fault /= '') then
    write (error_unit, '(A, ": ", A)') trim(path), trim(fault)
    stop 1
  end if
  write (*, '(I0, 1X, ES24.16, 1X, A)') size(samples), dt, trim(datatype)
  write (*, '(1PE16.8)') samples
end program print_caf
